# From the repository's root: docker build -f deploy/Dockerfile -t retakt .
# The full image has the compiler that faust-streaming needs on ARM, where it has no wheel.
FROM python:3.13-bookworm AS build
WORKDIR /src
COPY . .
RUN python -m venv --without-pip /opt/retakt \
    && pip --python /opt/retakt/bin/python install --no-cache-dir --constraint constraints.txt .
# Compiled for any processor of this architecture, since the image runs on other machines.
RUN NUMBA_CPU_NAME=generic NUMBA_CACHE_DIR=/opt/retakt/compiled \
    /opt/retakt/bin/python -c "from retakt_solver.solve import warm_up; warm_up()" \
    && chmod -R a+rX /opt/retakt/compiled \
    && install -m 755 deploy/entrypoint.sh /opt/retakt/bin/entrypoint.sh

FROM python:3.13-slim-bookworm
COPY --from=build /opt/retakt /opt/retakt
ENV PATH=/opt/retakt/bin:$PATH PYTHONUNBUFFERED=1 HOME=/tmp \
    NUMBA_CPU_NAME=generic NUMBA_CACHE_DIR=/tmp/numba
WORKDIR /tmp
USER 10001:10001
EXPOSE 8080
ENTRYPOINT ["entrypoint.sh"]
CMD ["--help"]
