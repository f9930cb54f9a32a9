GO ?= go
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
DIST ?= dist
LDFLAGS := -X github.com/drtsearch/drtsearch/internal/version.release=$(VERSION)

# Pinned here rather than in go.mod, to keep their dependencies out of the module.
LINT_VERSION := v2.15.0
OWN_LINT := bin/golangci-lint-$(LINT_VERSION)
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := bin/apidiff-$(APIDIFF_VERSION)

# The released commits, whose API must keep working.
RELEASES := c0216d0

.PHONY: build generate test lint api bench install dist tables paper-docs clean

build:
	$(GO) build -ldflags "$(LDFLAGS)" -o bin/ ./cmd/drtsearch

generate:
	$(GO) generate ./...

test:
	$(GO) test ./...

# The linter takes minutes to build, so one on the PATH is used if it has the pinned version.
# Ours is built without inlining or debug data, which is quicker.
lint:
	$(GO) vet -tags release ./...
	if [ "v$$(golangci-lint version --short 2>/dev/null)" = $(LINT_VERSION) ]; then golangci-lint run; \
	else $(MAKE) $(OWN_LINT) && $(OWN_LINT) run; fi

$(OWN_LINT):
	GOBIN="$(CURDIR)/bin" $(GO) install -gcflags='github.com/...=-l -dwarf=false' -ldflags='-s -w' github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/golangci-lint $@

api: $(APIDIFF)
	bash scripts/apidiff.sh "$(CURDIR)/$(APIDIFF)" $(RELEASES)

$(APIDIFF):
	GOBIN="$(CURDIR)/bin" $(GO) install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
	mv bin/apidiff $@

# See docs/performance.md. Example: make bench STS_PEER=/path/to/assess BENCHFLAGS='-only ciphers,sts'
bench: build
	$(GO) run ./cmd/internal/tools/bench -sts-peer "$(STS_PEER)" $(BENCHFLAGS)

install:
	$(GO) install -ldflags "$(LDFLAGS)" ./cmd/drtsearch

dist:
	GO="$(GO)" LDFLAGS="$(LDFLAGS)" bash scripts/dist.sh "$(DIST)" "$(VERSION)" $(PLATFORMS)

# Runs the long searches and rewrites the recommended tables in the docs.
tables:
	$(GO) run ./cmd/internal/tools/tables $(TABLESFLAGS)

# Rewrites docs/paper.md from the stored result, or from RESULTS=RUN/results.json of a new full run.
paper-docs:
	$(GO) run ./cmd/internal/tools/paperpage $(RESULTS)

clean:
	rm -rf bin dist
