version: "2"
linters:
  default: standard
  enable: [errorlint, nilerr, revive, unconvert, unparam]
  settings:
    errcheck:
      # A deferred Close is of something that was only read; the others are checked.
      exclude-functions: ["(*os.File).Close", "(io.Closer).Close", "os.RemoveAll"]
    revive:
      rules:
        - name: exported
        - name: package-comments
issues:
  max-issues-per-linter: 0
  max-same-issues: 0


