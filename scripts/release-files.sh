#!/bin/sh
# Writes the shell completions and man pages of a release into build/. goreleaser runs it.
set -eu
cd "$(dirname "$0")/.."
umask 022
# These programs run here, whatever the release is built for.
unset GOOS GOARCH

rm -rf build
mkdir -p build/completions build/man

go build -o build/kartotek ./cmd/kartotek
for shell in bash zsh fish; do
	build/kartotek completion "$shell" >"build/completions/kartotek.$shell"
done
build/kartotek completion powershell >build/completions/kartotek.ps1

SOURCE_DATE_EPOCH="$(git log -1 --format=%ct)" go test ./cmd/kartotek -count=1 -run '^TestManPages$' -man-pages "$PWD/build/man"
gzip -9n build/man/*.1
