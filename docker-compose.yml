# Untried: no Docker engine has run this file. Set POSTGRES_PASSWORD, then `docker compose up`.
x-balisverk: &balisverk
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://balisverk@postgres/balisverk
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    REDIS_URL: redis://redis:6379/0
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

  worker:
    <<: *balisverk
    command: worker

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

volumes:
  data:
  postgres:
  redis:
