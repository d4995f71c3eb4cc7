# Untried: no Docker engine has run this file. Set POSTGRES_PASSWORD, then `docker compose up`.
# Other settings go in balisverk.env, beside this file.
x-balisverk: &balisverk
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://balisverk@postgres/balisverk
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    REDIS_URL: redis://redis:6379/0
    BALISVERK_HOSTS: ${BALISVERK_HOSTS:-}
    # A proxy on the host calls from the gateway of the network below: 172.28.0.1.
    BALISVERK_PROXIES: ${BALISVERK_PROXIES:-}
  env_file:
    - {path: balisverk.env, required: false}
  volumes:
    - data:/data
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}

services:
  web:
    <<: *balisverk
    command: serve --host 0.0.0.0 --port 8000
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health/')"]
      interval: 30s
      timeout: 20s
      start_period: 2m

  worker:
    <<: *balisverk
    command: worker
    healthcheck:
      test: [CMD, balisverk, worker, --alive]
      interval: 1m
      timeout: 30s
      start_period: 1m

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: balisverk
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username balisverk
      interval: 5s

  redis:
    image: redis:7
    restart: unless-stopped
    command: redis-server --appendonly yes
    volumes:
      - redis:/data
    healthcheck:
      test: redis-cli ping
      interval: 5s

networks:
  default:
    ipam:
      config:
        - subnet: 172.28.0.0/24

volumes:
  data:
  postgres:
  redis:
