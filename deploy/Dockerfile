# From the root of the repository: docker build -f deploy/Dockerfile -t apimock .
FROM node:22-slim AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --omit=peer --omit=optional --ignore-scripts

FROM node:22-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/bin bin
COPY --from=build /app/dist dist
COPY --from=build /app/specs specs
# The image's "node" user, by number, so that Kubernetes can tell that it is not root.
USER 1000
ENV APIMOCK_HOST=0.0.0.0 APIMOCK_PORT=4010
EXPOSE 4010
HEALTHCHECK --interval=10s --timeout=3s CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.APIMOCK_PORT}/__admin/health`).then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["node", "/app/bin/apimock.js"]
CMD ["mock", "specs/bookshop.yaml"]
