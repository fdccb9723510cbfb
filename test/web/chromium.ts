// Finds the machine's own Chromium. No browser is downloaded.
import fs from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const APPLICATIONS = [
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

export const HOW_TO_GET_ONE =
  'Install Chromium or Chrome (on Debian: sudo apt install chromium), or set EINMU_CHROMIUM to its path.';

export function findChromium(): string | undefined {
  const { EINMU_CHROMIUM, PATH = '' } = process.env;
  const onPath = PATH.split(path.delimiter).flatMap((folder) => COMMANDS.map((name) => path.join(folder, name)));
  const candidates = EINMU_CHROMIUM ? [EINMU_CHROMIUM] : [...onPath, ...APPLICATIONS, chromium.executablePath()];
  return candidates.find((file) => fs.existsSync(file));
}
