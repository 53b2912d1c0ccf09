version: "2"
run:
  tests: true
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - gocognit
    - gocritic
    - misspell
    - nolintlint
    - revive
    - rowserrcheck
    - sqlclosecheck
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    # Imports run one way: cmd, tui, forms or internal/app, client, schema, the ground.
    depguard:
      rules:
        ground:
          files: ["${base-path}/internal/**", "!${base-path}/internal/app/**", "!${base-path}/internal/testing/**", "!${base-path}/internal/facets/**", "!${base-path}/internal/condition/**", "!${base-path}/internal/sieve/**", "!${base-path}/internal/order/**", "!${base-path}/internal/formats/**", "!${base-path}/internal/biblio/**", "!${base-path}/internal/sru/**", "!$test"]
          deny:
            - { pkg: kartotek/schema, desc: the ground is below it }
            - { pkg: kartotek/client, desc: the ground is below it }
        schema:
          files: ["${base-path}/schema/**", "${base-path}/forms/**", "!$test"]
          deny:
            - { pkg: kartotek/client, desc: it knows no repository }
        below-app:
          files: ["${base-path}/internal/**", "!${base-path}/internal/app/**", "!${base-path}/internal/testing/**", "${base-path}/schema/**", "${base-path}/client/**", "${base-path}/forms/**", "!$test"]
          deny:
            - { pkg: kartotek/internal/app, desc: it is above this package }
        below-screens:
          files: ["${base-path}/internal/**", "!${base-path}/internal/testing/**", "${base-path}/schema/**", "${base-path}/client/**", "!$test"]
          deny:
            - { pkg: kartotek/tui, desc: it is above this package }
            - { pkg: kartotek/forms, desc: it is above this package }
        bubble-tea:
          files: ["$all", "!${base-path}/tui/**", "!${base-path}/forms/**", "!${base-path}/internal/keyname/**", "!${base-path}/internal/testing/**", "!$test"]
          deny:
            - { pkg: github.com/charmbracelet/bubble, desc: only tui and forms know Bubble Tea }
        kinds:
          files: ["$all", "!${base-path}/client/**", "!${base-path}/internal/app/profile/**", "!${base-path}/internal/testing/**", "!${base-path}/cmd/internal/alveo/**", "!${base-path}/cmd/internal/cora/**", "!${base-path}/cmd/internal/cordra/**", "!${base-path}/cmd/internal/oai/**", "!$test"]
          deny:
            - { pkg: kartotek/client/alveo, desc: ask for a capability }
            - { pkg: kartotek/client/cora, desc: ask for a capability }
            - { pkg: kartotek/client/cordra, desc: ask for a capability }
            - { pkg: kartotek/client/file, desc: ask for a capability }
            - { pkg: kartotek/client/local, desc: ask for a capability }
            - { pkg: kartotek/client/oai, desc: ask for a capability }
            - { pkg: kartotek/client/offline, desc: ask for a capability }
            - { pkg: kartotek/internal/sru, desc: ask for a capability }
        screens:
          files: ["${base-path}/tui/internal/**", "!$test"]
          deny:
            - { pkg: kartotek/tui/internal/account, desc: go through shell.Routes }
            - { pkg: kartotek/tui/internal/browse, desc: go through shell.Routes }
            - { pkg: kartotek/tui/internal/bulk, desc: go through shell.Routes }
            - { pkg: kartotek/tui/internal/details, desc: go through shell.Routes }
            - { pkg: kartotek/tui/internal/edit, desc: go through shell.Routes }
            - { pkg: kartotek/tui/internal/journal, desc: go through shell.Routes }
            - { pkg: kartotek/tui/internal/types, desc: go through shell.Routes }
        shell:
          files: ["${base-path}/tui/internal/shell/**", "!$test"]
          deny:
            - { pkg: kartotek/tui/internal/formview, desc: it is built on the shell }
            - { pkg: kartotek/tui/internal/records, desc: it is built on the shell }
            - { pkg: kartotek/tui/internal/widget, desc: it is built on the shell }
        commands:
          files: ["${base-path}/cmd/internal/**", "!${base-path}/cmd/internal/root/**", "!$test"]
          deny:
            - { pkg: kartotek/cmd/internal/alveo, desc: share it through ops or cli }
            - { pkg: kartotek/cmd/internal/bulk, desc: share it through ops or cli }
            - { pkg: kartotek/cmd/internal/cora, desc: share it through ops or cli }
            - { pkg: kartotek/cmd/internal/cordra, desc: share it through ops or cli }
            - { pkg: kartotek/cmd/internal/journal, desc: share it through ops or cli }
            - { pkg: kartotek/cmd/internal/oai, desc: share it through ops or cli }
            - { pkg: kartotek/cmd/internal/records, desc: share it through ops or cli }
            - { pkg: kartotek/cmd/internal/setup, desc: share it through ops or cli }
    errcheck:
      # Nothing useful can be done when these fail: they close what was only read, or write a message.
      exclude-functions:
        - (io.Closer).Close
        - (io.ReadCloser).Close
        - (kartotek/client.Repository).Close
        - (*os.File).Close
        - (*database/sql.Rows).Close
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    gocognit:
      min-complexity: 30
    misspell:
      locale: UK
      mode: restricted
    revive:
      rules:
        - name: blank-imports
        - name: context-as-argument
          arguments: [{ allowTypesBefore: "*testing.T,testing.TB" }]
        - name: error-naming
        - name: error-return
        - name: exported
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: superfluous-else
        - name: unreachable-code
        - name: unused-parameter
        - name: var-naming
  exclusions:
    rules:
      # What commands and screens export to each other needs a comment only where its name does not say enough.
      # Not anchored, since a finding that was cached from another checkout keeps that checkout's path.
      - path: (^|/)(cmd|tui)/internal/
        text: "^exported: exported .* should have comment"
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable:
    - gofmt
