name: nightly
on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
concurrency: nightly
permissions:
  contents: read

jobs:
  revalidate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - uses: actions/cache/restore@v4
        with:
          path: out/nightly/history.csv
          key: history-${{ github.run_id }}
          restore-keys: history-
      - run: scripts/nightly
      - if: always()
        run: cat out/nightly/revalidation.md >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/cache/save@v4
        with:
          path: out/nightly/history.csv
          key: history-${{ github.run_id }}
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: revalidation
          path: out/nightly
