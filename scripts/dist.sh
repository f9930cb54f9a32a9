#!/usr/bin/env bash
# Builds release archives and their checksums, for `make dist`: dist.sh FOLDER VERSION OS/ARCH...
set -euo pipefail

mkdir -p "$1"
out=$(cd "$1" && pwd)
version=$2
shift 2

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

archives=()
for platform in "$@"; do
	os=${platform%/*}
	arch=${platform#*/}
	name=drtsearch_${version}_${os}_${arch}
	mkdir "$stage/$name"
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch "${GO:-go}" build -trimpath -o "$stage/$name/" -ldflags "-s -w ${LDFLAGS:-}" ./cmd/drtsearch
	for document in README.md LICENSE docs; do
		[ ! -e "$document" ] || cp -R "$document" "$stage/$name/"
	done

	if [ "$os" = windows ]; then
		archive=$name.zip
		(cd "$stage" && zip -qr "$archive" "$name")
	else
		archive=$name.tar.gz
		(cd "$stage" && tar -czf "$archive" "$name")
	fi
	mv "$stage/$archive" "$out/"
	archives+=("$archive")
done

cd "$out"
if command -v sha256sum >/dev/null; then
	sha256sum "${archives[@]}"
else
	shasum -a 256 "${archives[@]}"
fi | tee SHA256SUMS
