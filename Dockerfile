FROM node:22-slim AS build
WORKDIR /opt/gatefold
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:22-slim
ENV NODE_ENV=production
# No call reaches a container's loopback. Who reaches the port is decided where it is published.
ENV GATEFOLD_DEFAULT_ADDRESS=0.0.0.0
COPY --from=build /opt/gatefold/package.json /opt/gatefold/LICENSE /opt/gatefold/
COPY --from=build /opt/gatefold/node_modules /opt/gatefold/node_modules
COPY --from=build /opt/gatefold/dist /opt/gatefold/dist
RUN ln -s /opt/gatefold/dist/cli/main.js /usr/local/bin/gatefold \
  && install -d -o node -g node /gateway/config /gateway/.gatefold

# Mount the configuration at /gateway/config. The data folder is /gateway/.gatefold.
WORKDIR /gateway
# The image's "node" user, by number so that Kubernetes can verify runAsNonRoot.
USER 1000:1000
EXPOSE 8080
ENTRYPOINT ["gatefold"]
CMD ["serve"]
