import { prepare } from './prepare.js';

prepare();

const args = process.argv.slice(2);
const namesCommand = args.length > 0 && !args[0].startsWith('-');
const namesConfig = args.some((arg) => /^(-c|--config(=|$))/.test(arg));
if (!namesCommand) process.argv.splice(2, 0, namesConfig ? 'serve' : 'demo');
// npm moves to the package's folder; a relative -c FILE means where the user stands.
process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/cli/main.js');
