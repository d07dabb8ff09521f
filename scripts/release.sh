#!/usr/bin/env bash
# Builds an archive for each system into dist/: the binary, the man page, the
# completions and all licences. It needs Go, tar and zip.
#
#   scripts/release.sh [VERSION]
set -euo pipefail
cd "$(dirname "$0")/.."
version=${1:-$(git describe --tags --always --dirty 2>/dev/null || echo devel)}
command -v zip >/dev/null || { echo "release.sh: the Windows archives need zip; install it" >&2; exit 2; }
export CGO_ENABLED=0
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p dist
dist=$PWD/dist

# copy_licences FOLDER copies those of Go and of every module in the binary.
copy_licences() {
	mkdir -p "$1/go"
	cp licenses/* "$1"
	cp "$(go env GOROOT)/LICENSE" "$1/go"
	go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/dot-gorst | sort -u |
		while read -r module dir; do
			mkdir -p "$1/$module"
			find "$dir" -maxdepth 1 \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -iname 'patents' \) -exec cp -R {} "$1/$module" \;
		done
	chmod -R u+w "$1"
}

for target in linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64; do
	export GOOS=${target%/*} GOARCH=${target#*/}
	name=dot-gorst-$version-$GOOS-$GOARCH
	mkdir "$stage/$name"
	go build -trimpath -ldflags "-s -w -X github.com/dot-gorst/dot-gorst/cmd/dot-gorst/internal/cli.version=$version" \
		-o "$stage/$name/dot-gorst$(go env GOEXE)" ./cmd/dot-gorst
	cp -R LICENSE README.md completions docs examples docs/dot-gorst.1 "$stage/$name"
	copy_licences "$stage/$name/licenses"
	if [ "$GOOS" = windows ]; then
		rm -f "$dist/$name.zip"
		(cd "$stage" && zip -qr "$dist/$name.zip" "$name")
	else
		tar -C "$stage" -czf "$dist/$name.tar.gz" "$name"
	fi
	echo "built $name"
done
