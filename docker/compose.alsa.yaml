# Plays through the host's sound card, and hears its MIDI keyboards. Nothing else may be using the card.
#   docker compose -f docker/compose.yaml -f docker/compose.alsa.yaml up
services:
  einmu:
    command: serve --host 0.0.0.0 --audio "${EINMU_AUDIO:-auto}" --midi auto
    devices:
      - /dev/snd:/dev/snd
    group_add:
      # The number of the host's audio group: getent group audio
      - "${AUDIO_GID:-29}"
