import { chmodSync, writeFileSync } from 'node:fs';
import { type BuildOptions, build, type Plugin } from 'esbuild';

const COMMON: BuildOptions = {
  bundle: true,
  minifySyntax: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
};

/** The starter pack is half of the code, and most commands have no need to parse it. */
const STARTER_APART: Plugin = {
  name: 'starter apart',
  setup: (bundler) =>
    bundler.onResolve({ filter: /generated\/starter\.js$/ }, () => ({ path: './starter.js', external: true })),
};

function declareType(directory: string, type: 'module' | 'commonjs'): void {
  writeFileSync(`${directory}/package.json`, `${JSON.stringify({ type })}\n`);
}

export async function bundleLibrary(): Promise<void> {
  const entryPoints = { index: 'src/index.ts', node: 'src/node/index.ts' };
  await build({ ...COMMON, entryPoints, outdir: 'dist/lib', format: 'esm', splitting: true });
  declareType('dist/lib', 'module');
}

/** CommonJS, which Node starts a quarter sooner than ES modules. A command's code still runs only if used. */
export async function bundleCommand(): Promise<void> {
  declareType('dist', 'commonjs');
  await build({
    ...COMMON,
    entryPoints: { cli: 'src/cli/main.ts', starter: 'src/generated/starter.ts' },
    outdir: 'dist',
    plugins: [STARTER_APART],
    minify: true,
    lineLimit: 200,
    format: 'cjs',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.dirname': '__dirname' },
  });
  chmodSync('dist/cli.js', 0o755);
}
