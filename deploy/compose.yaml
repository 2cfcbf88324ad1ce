services:
  apimock:
    build: { context: .., dockerfile: deploy/Dockerfile }
    command: [mock, /contract/bookshop.yaml, --stateful, --workers, "2"]
    volumes: ["../specs:/contract:ro"]
    environment:
      APIMOCK_STORE: redis://redis:6379
      APIMOCK_ADMIN_TOKEN: ${APIMOCK_ADMIN_TOKEN:?choose a token for the admin API}
    ports: ["127.0.0.1:4010:4010"]
    depends_on:
      redis: { condition: service_healthy }
  redis:
    image: redis:7-alpine
    command: [redis-server, --appendonly, "yes"]
    volumes: ["redis:/data"]
    healthcheck: { test: [CMD, redis-cli, ping], interval: 2s }
volumes:
  redis: {}
