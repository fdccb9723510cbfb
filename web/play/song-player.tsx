import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button, FileButton } from '../controls/buttons.tsx';
import { loadSong } from '../files.ts';
import { clockTime } from '../format.ts';
import { command } from '../link/connection.ts';
import type { PlayerState, Song } from '../link/protocol.ts';
import { player, song } from '../link/state.ts';
import { report } from '../notices.ts';
import { PianoRoll } from './piano-roll.tsx';

const transport = (change: Partial<PlayerState>): void => command({ type: 'transport', ...change });

function Transport({ length }: { length: Song['seconds'] }): VNode {
  const [sought, setSought] = useState<number | null>(null);
  const { playing, loop } = player.value;
  const seconds = sought ?? player.value.seconds;
  return (
    <>
      <input
        type="range"
        aria-label="Position in the song"
        aria-valuetext={clockTime(seconds)}
        min={0}
        max={length}
        step="any"
        value={seconds}
        onInput={(event) => setSought(event.currentTarget.valueAsNumber)}
        onChange={(event) => {
          transport({ seconds: event.currentTarget.valueAsNumber });
          setSought(null);
        }}
      />
      <div class="row">
        <Button icon="rewind" label="Back to the start" onClick={() => transport({ seconds: 0 })} />
        <Button
          icon={playing ? 'pause' : 'play'}
          class="primary"
          label={playing ? 'Pause' : 'Play the song'}
          onClick={() => transport({ playing: !playing })}
        />
        <Button icon="loop" label="Loop" pressed={loop} onClick={() => transport({ loop: !loop })} />
        <span class="grow figure">
          {clockTime(seconds)} / {clockTime(length)}
        </span>
      </div>
    </>
  );
}

export function SongPlayer(): VNode {
  const loaded = song.value;
  const file = { accept: '.mid,.midi,.kar,.rmi,audio/midi', onFile: (chosen: File) => loadSong(chosen).catch(report) };
  return (
    <section class="panel" aria-label="Song">
      <header>
        <h3 class={loaded ? 'grow song-name' : 'grow'} title={loaded?.name}>
          {loaded?.name ?? 'Song'}
        </h3>
        {loaded && (
          <div class="tools">
            <FileButton {...file} class="quiet" label="Open a MIDI file" />
            <Button icon="close" class="quiet" label="Close the song" onClick={() => command({ type: 'unloadSong' })} />
          </div>
        )}
      </header>
      {loaded ? (
        <>
          <PianoRoll notes={loaded.notes} />
          <Transport length={loaded.seconds} />
        </>
      ) : (
        <FileButton {...file} class="vacant tall">
          Open or drop a MIDI file
        </FileButton>
      )}
    </section>
  );
}
