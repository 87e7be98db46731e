import { resolve } from 'node:path';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig, type UserConfig } from 'electron-vite';

const main: UserConfig['main'] = {
  // The UMD build of jsonc-parser requires its parts in a way that no bundler can follow.
  resolve: { alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' } },
  build: {
    // A process that is still running may yet load a chunk of the build before.
    emptyOutDir: false,
    // A few bundled files load far sooner than hundreds of modules.
    externalizeDeps: false,
    rolldownOptions: {
      input: {
        cli: 'src-main/cli/main.ts',
        desktop: 'src-main/desktop/main.ts',
        worker: 'src-main/worker/worker.ts',
        'buffer-worker': 'src-main/worker/buffer-worker.ts',
      },
      // They bring files of their own: a native module, a shell script and WebAssembly.
      external: ['better-sqlite3', 'open', '@resvg/resvg-wasm'],
      // Chunks lie beside the entries, since they find the worker and the package's root from their own place.
      output: { chunkFileNames: '[name]-[hash].js' },
    },
  },
};

const preload: UserConfig['preload'] = {
  build: {
    externalizeDeps: false,
    // A sandboxed preload script must be one CommonJS file.
    rolldownOptions: { input: 'src-main/desktop/preload.ts', output: { format: 'cjs', entryFileNames: '[name].cjs' } },
  },
};

const renderer: UserConfig['renderer'] = {
  root: 'src-renderer',
  plugins: [svelte({ configFile: false })],
  build: {
    // The same bundle serves Electron and whichever browser the user has.
    target: 'es2022',
    minify: true,
    // The content security policy admits no inlined fonts.
    assetsInlineLimit: 0,
    // It is loaded from this machine's own disk.
    chunkSizeWarningLimit: Infinity,
    rolldownOptions: { input: resolve('src-renderer/index.html') },
  },
};

/** The exported page: one script and one style sheet, with the font inside it. */
const report: UserConfig['renderer'] = {
  root: 'src-renderer',
  plugins: [svelte({ configFile: false })],
  build: {
    outDir: resolve('out/report'),
    target: 'es2022',
    minify: true,
    assetsInlineLimit: Infinity,
    cssCodeSplit: false,
    modulePreload: false,
    chunkSizeWarningLimit: Infinity,
    rolldownOptions: {
      input: resolve('src-renderer/export/page/main.ts'),
      output: { codeSplitting: false, entryFileNames: 'report.js', assetFileNames: 'report[extname]' },
    },
  },
};

/** The timeline's drawing, for the command line's pictures. */
const chart: UserConfig['renderer'] = {
  ...report,
  build: {
    ...report.build,
    outDir: resolve('out/chart'),
    rolldownOptions: {
      input: resolve('src-renderer/export/headless-timeline.ts'),
      preserveEntrySignatures: 'strict',
      output: { entryFileNames: 'chart.js' },
    },
  },
};

/** The command line needs no views, so the launcher builds the parts apart. */
const only = process.env.STALLSCOPE_BUILD_ONLY;

export default defineConfig({
  ...((!only || only === 'main') && { main, preload }),
  ...(only !== 'main' && { renderer: only === 'report' ? report : only === 'chart' ? chart : renderer }),
});
