# The full image has the compiler that <%= driver %> needs where it has no ready binary.
FROM node:22 AS build
WORKDIR /app
COPY package*.json ./
<% if purlin.startsWith("file:vendor/") %>
COPY vendor vendor
<% endif %>
RUN npm ci
COPY . .
RUN npm run build && npm prune --omit=dev && mkdir data

FROM node:22-slim
WORKDIR /app
COPY --from=build --chown=node:node /app .
USER node
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000
# A SQLite database and its files are here. Name the volume, as in: docker run -v orders:/app/data
VOLUME /app/data
EXPOSE 3000
# Instances that start together migrate once. With exec, the app itself gets SIGTERM.
CMD ["sh", "-c", "node_modules/.bin/purlin migrate && exec node dist/src/main.js"]
