FROM python:3.11-slim
COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && useradd --create-home balisverk \
    && install --directory --owner balisverk /data
USER balisverk
ENV BALISVERK_DATA=/data
ENTRYPOINT ["balisverk"]
