# Builds and tests on Linux, Windows and macOS. For a tag, it also drafts a release with the three packages.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  RUSTUP_TOOLCHAIN: "1.95.0"

jobs:
  linux:
    runs-on: ubuntu-24.04
    # The .deb runs on this Debian and later ones.
    container: rust:1.95.0-bookworm
    steps:
      - uses: actions/checkout@v5
      - run: make test
      - run: make deb
      - uses: actions/upload-artifact@v4
        with:
          name: linux
          path: target/debian/*.deb
          if-no-files-found: error

  windows:
    runs-on: windows-2025
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install --profile minimal "$RUSTUP_TOOLCHAIN"
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      # The runner has no zint.
      - run: cargo test --locked --lib -- --skip symbology::tests::zint
      - run: cargo build --locked --release
      - run: python -B packaging/build_zip.py target/release/barlens.exe x86_64-pc-windows-msvc target/windows
      - name: Read the demo with the packed program
        run: |
          python -m zipfile --extract target/windows/barlens-*.zip target/unpacked
          target/unpacked/barlens/barlens.com watch --source demo --oneshot | grep '^EAN-13:97[89]'
      - uses: actions/upload-artifact@v4
        with:
          name: windows
          path: target/windows/*.zip
          if-no-files-found: error

  macos:
    strategy:
      matrix:
        runner: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install --profile minimal "$RUSTUP_TOOLCHAIN"
      # The runner has no zint.
      - run: cargo test --locked --lib -- --skip symbology::tests::zint
      - run: make app
      - name: Check the signature, and read the demo with the packed program
        run: |
          codesign --verify --strict target/macos/barlens.app
          target/macos/barlens.app/Contents/MacOS/barlens watch --source demo --oneshot | grep '^EAN-13:97[89]'
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.runner }}
          path: target/macos/*.zip
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: [linux, windows, macos]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: packages
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes packages/*
        env:
          GH_TOKEN: ${{ github.token }}
