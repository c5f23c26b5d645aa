apiVersion: v1
kind: Service
metadata:
  name: retakt
  labels:
    app.kubernetes.io/name: retakt
spec:
  selector:
    app.kubernetes.io/name: retakt
  ports:
    - name: http
      port: 8080
      targetPort: http
