# Never run yet: see docs/install.md.
name: Desktop

on:
  workflow_dispatch:
  push:
    tags: ['v*']

permissions:
  contents: read

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-latest
            packaged: dist/linux-unpacked/stallscope
            display: xvfb-run --auto-servernum
          - os: macos-latest
            packaged: dist/mac-arm64/Stallscope.app/Contents/MacOS/Stallscope
          - os: windows-latest
            packaged: dist/win-unpacked/Stallscope.exe
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      STALLSCOPE_REQUIRE_ELECTRON: '1'
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - name: Install and build
        run: npm ci
      - name: Download Electron
        run: node node_modules/electron/install.js
      - name: Allow the user namespaces that Electron's sandbox needs
        if: runner.os == 'Linux'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - name: Test the real app
        run: ${{ matrix.display }} npx vitest run test/hosts/desktop-app.test.ts
      - name: Package
        run: npx --yes electron-builder@26 --publish never
      - name: Test the packaged app
        run: ${{ matrix.display }} npx vitest run test/hosts/desktop-app.test.ts
        env:
          STALLSCOPE_PACKAGED_APP: ${{ matrix.packaged }}
      - uses: actions/upload-artifact@v4
        with:
          name: stallscope-${{ runner.os }}
          if-no-files-found: error
          path: |
            dist/*.AppImage
            dist/*.tar.gz
            dist/*.dmg
            dist/*.exe
