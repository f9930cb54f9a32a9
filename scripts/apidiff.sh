#!/usr/bin/env bash
# Fails if the exported API would break a program written against a release.
# Usage: apidiff.sh APIDIFF RELEASE...
set -euo pipefail
apidiff=$1
shift
module=$(go list -m)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for release in "$@"; do
	mkdir "$work/$release"
	git archive "$release" | tar -x -C "$work/$release"
	(cd "$work/$release" && "$apidiff" -m -w "$work/$release.api" "$module")
	# apidiff exits with 0 whatever it finds.
	broken=$("$apidiff" -m -incompatible "$work/$release.api" "$module" 2>"$work/notes") || { cat "$work/notes" >&2; exit 1; }
	if [ -n "$broken" ]; then
		printf 'The API of %s is broken:\n%s\n' "$release" "$broken" >&2
		exit 1
	fi
	echo "The API of $release is kept."
done
