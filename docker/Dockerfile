# From the repository's root: docker build -f docker/Dockerfile -t einmu .

FROM node:22-bookworm-slim AS build
# For naudiodon2, which compiles as it installs. It records its own path, so both stages use the same folder.
RUN apt-get update && apt-get install -y --no-install-recommends g++ make python3 libasound2
WORKDIR /opt/einmu
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
# It has no library for arm64, where output falls back to @echogarden/audio-io. Node's headers are in the image.
RUN npm_config_nodedir=/usr/local npm rebuild naudiodon2 || rm -r node_modules/naudiodon2
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:22-bookworm-slim
# ALSA, and its bridge to a PulseAudio or PipeWire socket.
RUN apt-get update && apt-get install -y --no-install-recommends libasound2 libasound2-plugins \
 && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/einmu
COPY --from=build /opt/einmu/node_modules node_modules
COPY --from=build /opt/einmu/dist dist
COPY instruments instruments
COPY package.json LICENSE docker/asound-pulse.conf ./
RUN ln -s /opt/einmu/dist/bundle/einmu.cjs /usr/local/bin/einmu && install -d -o node -g node /scripts /rig

USER node
ENV EINMU_INSTRUMENTS=/scripts EINMU_STATE=/rig/rig.json
WORKDIR /scripts
VOLUME ["/scripts", "/rig"]
EXPOSE 7440
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:7440/api/health').then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["einmu"]
CMD ["serve", "--host", "0.0.0.0", "--audio", "browser", "--midi", "none"]
