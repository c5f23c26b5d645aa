# Edit the image, the addresses and the plant file, create the secret (see docs/deployment.md),
# then: kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - disruption-budget.yaml
images:
  - name: retakt
    newName: registry.example.com/retakt
    newTag: 0.1.0
# A generated map's name changes with its content, so an edit rolls the workers.
configMapGenerator:
  - name: retakt-plants
    files:
      - plant.toml
  - name: retakt-settings
    literals:
      - RETAKT_KAFKA=kafka.example.com:9093
      - RETAKT_KAFKA_TLS=true
      - RETAKT_KAFKA_SASL_MECHANISM=SCRAM-SHA-512
      - RETAKT_KAFKA_USERNAME=retakt
      - RETAKT_KAFKA_PASSWORD_FILE=/run/secrets/retakt/kafka-password
      - RETAKT_REDIS=rediss://redis.example.com:6379
      - RETAKT_REDIS_PASSWORD_FILE=/run/secrets/retakt/redis-password
      - RETAKT_HTTP_TOKEN_FILE=/run/secrets/retakt/http-token
