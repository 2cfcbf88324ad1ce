name: Publish
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  publish:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - name: The tag is the package's version
        run: test "$GITHUB_REF_NAME" = "v$(node -p "require('./package.json').version")"
      - run: .ci/run
      - name: Publish
        run: |
          registry=$(npm config get registry)
          npm config set "${registry#*:}:_authToken" '${NPM_TOKEN}'
          npm publish
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
