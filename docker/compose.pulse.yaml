# Plays through the host's PulseAudio, or PipeWire's PulseAudio socket, beside the desktop's other sound.
#   docker compose -f docker/compose.yaml -f docker/compose.pulse.yaml up
# The image runs as user 1000. PulseAudio admits only its owner, or a client that has its cookie.
services:
  einmu:
    command: serve --host 0.0.0.0 --audio auto --midi none
    environment:
      PULSE_SERVER: unix:/run/pulse/native
      ALSA_CONFIG_PATH: /opt/einmu/asound-pulse.conf
    volumes:
      - "${XDG_RUNTIME_DIR:?must name the folder that holds pulse/native}/pulse:/run/pulse"
