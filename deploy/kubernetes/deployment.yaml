apiVersion: apps/v1
kind: Deployment
metadata:
  name: retakt
  labels:
    app.kubernetes.io/name: retakt
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: retakt
  template:
    metadata:
      labels:
        app.kubernetes.io/name: retakt
    spec:
      automountServiceAccountToken: false
      # Service links would add variables named RETAKT_*.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: retakt
      containers:
        - name: worker
          image: retakt
          args: [worker, /etc/retakt/plant.toml, --http, "0.0.0.0:8080"]
          envFrom:
            - configMapRef:
                name: retakt-settings
          ports:
            - name: http
              containerPort: 8080
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          # One core for ingest and one for a solve: a throttled solve proves less in its time.
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: plants, mountPath: /etc/retakt, readOnly: true}
            - {name: secrets, mountPath: /run/secrets/retakt, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: plants
          configMap:
            name: retakt-plants
        - name: secrets
          secret:
            secretName: retakt
            defaultMode: 288 # 0440
        - name: tmp
          emptyDir:
            sizeLimit: 256Mi
