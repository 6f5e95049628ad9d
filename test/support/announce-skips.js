import { findProgram, installLine, programs } from './programs.js';

export default function announceSkips() {
  if (process.env.CI === 'true') return;
  const needed = Object.keys(programs).filter((name) => !programs[name].isForInterop);
  for (const program of needed.filter((name) => !findProgram(name))) {
    console.warn(`\nSuites that need ${program} are skipped. To run them: ${installLine(program)}`);
  }
}
