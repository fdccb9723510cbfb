/* Writes to stdout, as float32, what the PortAudio client of a JACK server plays on its first channel. */
#include <jack/jack.h>
#include <stdio.h>
#include <unistd.h>

static jack_port_t *ear;

static int pass_on(jack_nframes_t frames, void *unused) {
  const float *samples = jack_port_get_buffer(ear, frames);
  return write(STDOUT_FILENO, samples, frames * sizeof *samples) == -1;
}

int main(void) {
  jack_client_t *client = NULL;
  for (int tries = 0; !client && tries < 100; tries++) {
    usleep(100 * 1000);
    client = jack_client_open("listener", JackNoStartServer, NULL);
  }
  if (!client) return 1;
  ear = jack_port_register(client, "ear", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
  jack_set_process_callback(client, pass_on, NULL);
  jack_activate(client);
  while (usleep(20 * 1000) == 0) {
    if (jack_port_connected(ear)) continue;
    const char **players = jack_get_ports(client, "^PortAudio", NULL, JackPortIsOutput);
    if (players) jack_connect(client, players[0], jack_port_name(ear));
    jack_free(players);
  }
}
