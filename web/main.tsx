import './styles/index.css';
import { render } from 'preact';
import { App } from './app.tsx';
import { startComputerKeys } from './keyboard/computer-keys.ts';
import { startWebMidi } from './keyboard/web-midi.ts';
import { connect } from './link/connection.ts';
import { startWakeLock } from './setup/wake-lock.ts';
import { startSpeaker } from './sound/speaker.ts';

// The server has swapped any token for a cookie, so it need not stay in the address bar or the history.
history.replaceState(null, '', location.pathname + location.hash);

connect();
startSpeaker();
startComputerKeys();
startWebMidi();
startWakeLock();
render(<App />, document.getElementById('app') as HTMLElement);
