# Copy to .github/workflows/. The cache carries the prices, the study and the compiled estimators
# from run to run. GitHub evicts a cache that goes unused for a week. The next run then starts
# afresh, without the banks that Yahoo has dropped since. To keep those, or to keep reports for more
# than 90 days, add a step that copies data/global and reports/global to your own storage.
name: banknet
on:
  schedule:
    - cron: "15 22 * * 1-5" # UTC: New York's bars are final and Sydney has not opened
  workflow_dispatch:
concurrency: banknet
permissions:
  contents: read
jobs:
  update:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    env:
      NUMBA_CACHE_DIR: ${{ github.workspace }}/.cache/numba
      # One cache for all: a study that outlived its prices would stop the run as lost history.
      KEPT: |
        data/global
        reports/global
        .cache/numba
        ~/.cache/py-yfinance
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
          cache: pip
          cache-dependency-path: pyproject.toml
      - run: pip install ".[fetch]"
      - id: restore
        uses: actions/cache/restore@v6
        with:
          path: ${{ env.KEPT }}
          key: banknet-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: banknet-
      - run: banknet run pipelines/global.toml --json > summary.json
      # Also after a failure, so that the next run resumes and tells what this one could not.
      - uses: actions/cache/save@v6
        if: always() && steps.restore.outcome == 'success'
        with:
          path: ${{ env.KEPT }}
          key: banknet-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: summary
          path: summary.json
      - uses: actions/upload-artifact@v7
        with:
          name: reports
          retention-days: 90
          path: reports/global/report.*
