# One worker with Kafka and Redis, planning the example plant. See docs/deployment.md.
# The profile `erp` adds a plant that follows a database. See docs/sources.md.
name: retakt

x-retakt: &retakt
  image: retakt:0.1.0
  pull_policy: never
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes:
    - ../examples:/plant:ro
  environment: &connections
    RETAKT_KAFKA: kafka:19092
    RETAKT_REDIS: redis://redis:6379
    RETAKT_HTTP_TOKEN: ${RETAKT_HTTP_TOKEN:?set it to 16 or more random characters}

services:
  worker:
    <<: *retakt
    build: &build
      context: ..
      dockerfile: deploy/Dockerfile
    # The example's dates are fixed, hence the manual clock. A real plant leaves that option out.
    command: [worker, /plant/plant.toml, --http, "0.0.0.0:8080", --clock, manual]
    ports: ["127.0.0.1:8080:8080"]
    restart: unless-stopped
    depends_on: &servers
      kafka: {condition: service_healthy}
      redis: {condition: service_healthy}
    healthcheck: &ready
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.urlopen('http://127.0.0.1:8080/readyz', timeout=4)
      interval: 5s
      timeout: 5s
      start_period: 60s

  # Stands in for the order system: it sends the example's orders once, and ends.
  orders:
    <<: *retakt
    command: [send, /plant/plant.toml, /plant/orders.csv]
    depends_on:
      worker: {condition: service_healthy}

  kafka:
    image: apache/kafka:4.1.1
    ports: ["127.0.0.1:9092:9092"]
    restart: unless-stopped
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "localhost:19092", --list]
      interval: 10s
      timeout: 20s
      start_period: 60s

  redis:
    image: redis:7.4.6-alpine
    command:
      [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction]
    restart: unless-stopped
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 5s
      timeout: 3s

  erp-worker:
    <<: *retakt
    profiles: [erp]
    build: *build
    image: retakt:0.1.0-erp  # Two services cannot build one tag at once.
    command: [worker, /plant/plant.toml, --http, "0.0.0.0:8080", --clock, manual]
    ports: ["127.0.0.1:8081:8080"]
    restart: unless-stopped
    volumes: ["./connect:/plant:ro"]
    environment:
      <<: *connections
      # A group and input topics of its own, so that it may run beside the example's worker.
      RETAKT_KAFKA_GROUP: erp
      RETAKT_TOPIC_CREATED: erp.events
      RETAKT_TOPIC_MODIFIED: erp.events
      RETAKT_TOPIC_CANCELLED: erp.events
      RETAKT_TOPIC_PLANT: erp.events
      RETAKT_TOPIC_DISPATCH: plan.dispatch
    depends_on: *servers
    healthcheck: *ready

  postgres:
    profiles: [erp]
    image: postgres:15-alpine
    command: [postgres, -c, wal_level=logical]
    restart: unless-stopped
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./connect/erp.sql:/docker-entrypoint-initdb.d/erp.sql:ro
    environment:
      POSTGRES_DB: erp
      POSTGRES_PASSWORD: ${ERP_PASSWORD:-}  # It refuses to start without one.
    healthcheck:
      # Over TCP, which is closed until erp.sql has run.
      test: [CMD, pg_isready, --host, 127.0.0.1]
      interval: 5s
      timeout: 3s
      start_period: 60s

  connect:
    profiles: [erp]
    build: ./connect
    command:
      - /opt/kafka/bin/connect-standalone.sh
      - /etc/connect/connect.properties
      - /etc/connect/erp-source.json
      - /etc/connect/dispatch-sink.json
    restart: unless-stopped
    volumes: ["connect:/var/lib/kafka/data", "./connect:/etc/connect:ro"]
    environment:
      ERP_PASSWORD: ${ERP_PASSWORD:-}
    depends_on:
      postgres: {condition: service_healthy}
      # It must create the dispatch topic, compacted, before the sink asks for it.
      erp-worker: {condition: service_healthy}

volumes:
  kafka:
  redis:
  postgres:
  connect:
