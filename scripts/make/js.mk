# The npm package and its playground. docs/hosts/javascript.md describes them.

.PHONY: dist-js playground playground-files playground-picture test-js lint-js bench-js

SLOW_TESTS += test-js
LINTS += lint-js

PLAYGROUND_PORT ?= 8000

JS := bindings/js
JS_TARGET := $(CARGO_TARGET_DIR)/js
JS_TOOLS := $(JS)/node_modules/.package-lock.json
JS_PACKAGE := $(JS_TARGET)/package
JS_TARBALL := $(CARGO_TARGET_DIR)/dist/duanci-$(VERSION).tgz
JS_CARGO = scripts/with-rust-for.sh wasm32-unknown-unknown $(CARGO) $1 --locked --package duanci-js --release \
	--config $(JS)/wasm/config.toml --target-dir $(JS_TARGET)/rust
JS_WASM := $(JS_TARGET)/duanci.wasm
PLAYGROUND := $(CARGO_TARGET_DIR)/dist/playground
NPM_FLAGS := --ignore-scripts --no-audit --no-fund --loglevel=error

$(JS_TOOLS): $(JS)/package-lock.json
	npm ci --prefix $(JS) $(NPM_FLAGS)

$(JS_WASM): Cargo.toml Cargo.lock $(JS)/Cargo.toml $(shell find crates/core $(JS)/wasm -type f)
	+$(call JS_CARGO,build)
	cp $(JS_TARGET)/rust/wasm32-unknown-unknown/release/duanci_js.wasm $@

# Each entry is one file, since a page pays a round trip for each level of imports.
$(JS_TARBALL): $(JS_WASM) $(JS_TOOLS) models/small.duanci $(wildcard $(JS)/src/*.js $(JS)/src/*/*.js $(JS)/*.json) \
		docs/hosts/javascript.md
	rm -rf $(JS_PACKAGE)
	for entry in web node; do \
		$(JS)/node_modules/.bin/rolldown $(JS)/src/$$entry.js --external node:fs --file $(JS_PACKAGE)/$$entry.js \
			--platform neutral --minify --sourcemap --logLevel warn || exit; \
	done
	$(JS)/node_modules/.bin/tsc --project $(JS)/tsconfig.types.json --outDir $(JS_PACKAGE)/types
	cp $(JS_WASM) models/small.duanci $(JS)/package.json LICENSE-* NOTICE $(JS_PACKAGE)
	cp docs/hosts/javascript.md $(JS_PACKAGE)/README.md
	mkdir -p $(@D)
	cd $(JS_PACKAGE) && npm pkg delete devDependencies && npm pkg set version=$(VERSION) && \
		npm pack --silent --pack-destination '$(abspath $(@D))'

dist-js: $(JS_TARBALL)

playground-files: $(JS_TARBALL)
	rm -rf $(PLAYGROUND)
	cp -r $(JS)/playground $(PLAYGROUND)
	mkdir $(PLAYGROUND)/duanci
	cp $(addprefix $(JS_PACKAGE)/,web.js duanci.wasm small.duanci NOTICE) LICENSE-* $(PLAYGROUND)/duanci

playground: playground-files
	$(JS)/node_modules/.bin/vite preview --outDir '$(abspath $(PLAYGROUND))' --port $(PLAYGROUND_PORT)

playground-picture: playground-files
	scripts/need-packages.sh --no-install-recommends chromium fonts-noto-cjk
	node $(JS)/test/picture.js $(PLAYGROUND) docs/playground.png

test-js: playground-files $(UNOPTIMISED_BUILT)
	command -v "$${CHROMIUM:-chromium}" >/dev/null || scripts/need-packages.sh --no-install-recommends chromium
	$(JS)/test/run.sh $(JS_TARBALL) $(PLAYGROUND) $(UNOPTIMISED_COMMAND)

lint-js: $(JS_TOOLS)
	$(JS)/node_modules/.bin/eslint --config $(JS)/eslint.config.js --max-warnings 0 $(JS) benches/js
	$(JS)/node_modules/.bin/tsc --project $(JS)
	$(JS)/node_modules/.bin/prettier --config $(JS)/.prettierrc.json --log-level warn --check $(JS)/src $(JS)/playground $(JS)/test benches/js/*.js
	+$(call JS_CARGO,clippy) --no-deps -- -D warnings

bench-js: $(JS_TARBALL) command
	benches/js/run.sh $(JS_TARBALL) $(COMMAND) $(DATA)
