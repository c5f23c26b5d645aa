name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.12", "3.13"]
    env:
      RETAKT_TEST_KAFKA: docker
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: constraints.txt
      # The tests that restart or secure a broker run their own, from Maven.
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: "21"
          cache: maven
      - run: .ci/run

  deploy:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Check the alert rules and the manifests
        run: |
          docker run --rm -v "$PWD/deploy/prometheus:/rules:ro" --entrypoint promtool \
            prom/prometheus:v3.5.0 test rules /rules/alerts.test.yml
          kubectl kustomize deploy/kubernetes > "$RUNNER_TEMP/manifests.yaml"
          pipx run kubernetes-validate --strict "$RUNNER_TEMP/manifests.yaml"
      - name: Build the image and plan the example plant with it
        working-directory: deploy
        run: |
          RETAKT_HTTP_TOKEN=$(openssl rand -hex 24)
          export RETAKT_HTTP_TOKEN
          trap 'docker compose logs worker; docker compose down --volumes' EXIT
          docker compose up --build --wait worker
          docker compose run --rm orders
          for _ in $(seq 60); do
            docker compose exec -T worker retakt status /plant/plant.toml --json \
              | jq --exit-status '.revision > 0 and .pending == 0' && exit
            sleep 2
          done
          exit 1
