import { rmSync } from 'node:fs';
import { bundleCommand, bundleLibrary } from './bundle.js';
import { generateRom } from './rom.js';
import { generateRuntime } from './runtime.js';
import { generateStarter } from './starter.js';
import { buildWeb } from './web.js';

rmSync('dist', { recursive: true, force: true });
await generateRom();
await generateRuntime();
await generateStarter();
await buildWeb();
await bundleLibrary();
// Last, because setup.mjs takes dist/cli.js as the sign of a finished build.
await bundleCommand();
