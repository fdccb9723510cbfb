# Plays through the browser: docker compose -f docker/compose.yaml up
# The log gives the token: open http://127.0.0.1:7440/?token=...
services:
  einmu:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    image: einmu
    init: true
    restart: unless-stopped
    ports:
      # EINMU_BIND=0.0.0.0 lets a phone or another computer in.
      - "${EINMU_BIND:-127.0.0.1}:7440:7440"
    environment:
      # Left empty, a token is generated once and kept with the rig.
      EINMU_TOKEN: "${EINMU_TOKEN:-}"
    volumes:
      # EINMU_SCRIPTS=/path/to/folder lets you edit the scripts from outside.
      - "${EINMU_SCRIPTS:-scripts}:/scripts"
      - rig:/rig
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    # Lets the audio process raise its priority.
    ulimits:
      rtprio: 95
      nice: 40
    stop_grace_period: 15s

volumes:
  scripts:
  rig:
