# Push the image and name it below. Then:
#   kubectl create configmap apimock-contract --from-file=openapi.yaml
#   kubectl create secret generic apimock --from-literal=token=...
#   kubectl apply -f deploy/kubernetes.yaml
apiVersion: apps/v1
kind: Deployment
metadata: { name: apimock }
spec:
  replicas: 3
  selector: { matchLabels: { app: apimock } }
  template:
    metadata: { labels: { app: apimock } }
    spec:
      # A service named apimock would otherwise set APIMOCK_PORT, which is one of our options.
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true }
      containers:
        - name: apimock
          image: apimock
          args: [mock, /contract/openapi.yaml]
          env:
            - { name: APIMOCK_STORE, value: "redis://apimock-redis:6379" }
            - name: APIMOCK_ADMIN_TOKEN
              valueFrom: { secretKeyRef: { name: apimock, key: token } }
          ports: [{ name: http, containerPort: 4010 }]
          readinessProbe: { httpGet: { path: /__admin/health, port: http }, periodSeconds: 2 }
          livenessProbe:
            {
              httpGet: { path: /__admin/health, port: http },
              initialDelaySeconds: 10,
              timeoutSeconds: 5,
            }
          # The service needs a moment to stop sending to a pod that is going.
          lifecycle: { preStop: { exec: { command: [sleep, "5"] } } }
          resources: { requests: { cpu: 250m, memory: 256Mi } }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true }
          volumeMounts: [{ name: contract, mountPath: /contract }]
      volumes: [{ name: contract, configMap: { name: apimock-contract } }]
---
apiVersion: v1
kind: Service
metadata: { name: apimock }
spec:
  selector: { app: apimock }
  ports: [{ port: 80, targetPort: http }]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: { name: apimock-redis }
spec:
  serviceName: apimock-redis
  selector: { matchLabels: { app: apimock-redis } }
  template:
    metadata: { labels: { app: apimock-redis } }
    spec:
      containers:
        - name: redis
          image: redis:7-alpine
          args: [--appendonly, "yes"]
          readinessProbe: { exec: { command: [redis-cli, ping] }, periodSeconds: 2 }
          volumeMounts: [{ name: data, mountPath: /data }]
  volumeClaimTemplates:
    - metadata: { name: data }
      spec: { accessModes: [ReadWriteOnce], resources: { requests: { storage: 2Gi } } }
---
apiVersion: v1
kind: Service
metadata: { name: apimock-redis }
spec:
  selector: { app: apimock-redis }
  ports: [{ port: 6379 }]
