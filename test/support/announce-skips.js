import { findProgram, installLine, programs } from './programs.js';

export default function announceSkips() {
  if (process.env.CI === 'true') return;
  for (const program of Object.keys(programs).filter((name) => !findProgram(name))) {
    console.warn(`\nSuites that need ${program} are skipped. To run them: ${installLine(program)}`);
  }
}
