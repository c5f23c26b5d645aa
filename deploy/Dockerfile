# From the repository's root: docker build -f deploy/Dockerfile -t retakt .
# The full image has the compiler that faust-streaming needs on ARM, where it has no wheel.
FROM python:3.13-bookworm AS build
WORKDIR /src
COPY . .
RUN python -m venv --without-pip /opt/retakt \
    && pip --python /opt/retakt/bin/python install --no-cache-dir --constraint constraints.txt .

FROM python:3.13-slim-bookworm
COPY --from=build /opt/retakt /opt/retakt
ENV PATH=/opt/retakt/bin:$PATH PYTHONUNBUFFERED=1 HOME=/tmp
WORKDIR /tmp
USER 10001:10001
EXPOSE 8080
ENTRYPOINT ["retakt"]
CMD ["--help"]
