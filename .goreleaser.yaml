version: 2
project_name: kartotek

before:
  hooks: [sh scripts/release-files.sh]

builds:
  - main: ./cmd/kartotek
    env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags: ["-s -w -X main.version={{ .Version }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    files:
      - LICENSE
      - README.md
      - docs/*
      - { src: build/completions/*, dst: completions }
      - { src: build/man/*, dst: man/man1 }

nfpms:
  - formats: [deb, rpm]
    description: |-
      Cataloguing workbench for the terminal
      Draws edit forms from JSON Schemas and Cora validation types, and finds,
      edits and saves records in a local catalogue or on a server.
    maintainer: The kartotek authors
    license: MIT
    section: utils
    mtime: "{{ .CommitDate }}"
    recommends: [ca-certificates]
    suggests: [bash-completion]
    contents:
      - { src: build/man/*, dst: /usr/share/man/man1/ }
      - { src: build/completions/kartotek.bash, dst: /usr/share/bash-completion/completions/kartotek }
      - { src: build/completions/kartotek.fish, dst: /usr/share/fish/vendor_completions.d/kartotek.fish }
      - { src: build/completions/kartotek.zsh, dst: /usr/share/zsh/vendor-completions/_kartotek, packager: deb }
      - { src: build/completions/kartotek.zsh, dst: /usr/share/zsh/site-functions/_kartotek, packager: rpm }
      - { src: LICENSE, dst: /usr/share/doc/kartotek/copyright }
      - { src: README.md, dst: /usr/share/doc/kartotek/README.md }
      - { src: docs/*, dst: /usr/share/doc/kartotek/docs/ }

checksum:
  name_template: checksums.txt

snapshot:
  version_template: "{{ incpatch .Version }}-snapshot.g{{ .ShortCommit }}"

changelog:
  disable: true

# The archives are built, not published anywhere.
release:
  disable: true
