apiVersion: v1
kind: Service
metadata:
  name: rowgate
spec:
  selector:
    app.kubernetes.io/name: rowgate
  ports:
    - name: http
      port: 80
      targetPort: http
