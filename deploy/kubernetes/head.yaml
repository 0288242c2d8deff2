apiVersion: v1
kind: Service
metadata:
  name: wildsets-head
  labels: &labels
    app.kubernetes.io/name: wildsets
    app.kubernetes.io/component: head
spec:
  clusterIP: None
  selector: *labels
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: wildsets-head
  labels: &labels
    app.kubernetes.io/name: wildsets
    app.kubernetes.io/component: head
spec:
  # Heads share nothing: a second one would be a second cluster behind the same name.
  replicas: 1
  serviceName: wildsets-head
  selector:
    matchLabels: *labels
  template:
    metadata:
      labels: *labels
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: head
          image: wildsets
          args:
            - head
            - --listen=0.0.0.0:50051
            - --state-dir=/var/lib/wildsets
            # A little under the volume's size.
            - --max-disk=18G
            # Three quarters of the memory limit.
            - --max-memory=3G
            - --client-token-file=/etc/wildsets/client
            - --satellite-token-file=/etc/wildsets/satellite
            - --log-json
          ports:
            - name: grpc
              containerPort: 50051
          # The head listens once it has read its state folder.
          startupProbe:
            grpc:
              port: 50051
            periodSeconds: 2
            failureThreshold: 300
          readinessProbe:
            grpc:
              port: 50051
            timeoutSeconds: 5
          livenessProbe:
            grpc:
              port: 50051
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests:
              cpu: "1"
              memory: 1Gi
            limits:
              memory: 4Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: state
              mountPath: /var/lib/wildsets
            - name: tokens
              mountPath: /etc/wildsets
              readOnly: true
      volumes:
        - name: tokens
          secret:
            secretName: wildsets-tokens
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 20Gi
