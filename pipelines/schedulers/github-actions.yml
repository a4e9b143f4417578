# Copy to .github/workflows/. The cache carries the study from run to run; if it is evicted,
# the next run estimates everything again.
name: banknet
on:
  schedule:
    - cron: "30 6 * * 2-6"
  workflow_dispatch:
concurrency: banknet
permissions:
  contents: read
jobs:
  update:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
          cache: pip
      - run: pip install .
      - uses: actions/cache@v4
        with:
          path: reports/daily
          key: study-${{ github.run_id }}
          restore-keys: study-
      # Add your own step here that writes data/prices and data/banks.csv.
      - run: banknet run pipelines/daily.toml
      - uses: actions/upload-artifact@v4
        with:
          name: reports
          path: |
            reports/daily/report.*
            reports/daily/summary.json
