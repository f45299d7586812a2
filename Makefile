# Each target first installs the Debian packages that it needs and that are missing, and says so.

CARGO ?= cargo
# With PROFILE=dev, the packages and their checks build more quickly, and the program is slower.
PROFILE ?= release
CARGO_TARGET_DIR ?= $(CURDIR)/target
# The corpus and its scorer, which are no part of this repository.
SHARED ?= ../shared
export CARGO CARGO_TARGET_DIR

BUILD_PACKAGES = gcc libc6-dev pkg-config libasound2-dev 'libclang1*'
WINDOW_PACKAGES = libegl1 libfontconfig1 libgl1 libgl1-mesa-dri libwayland-client0 libwayland-egl1 libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0
TEST_PACKAGES = chromium ffmpeg fonts-dejavu-core imagemagick procps x11-utils xclip xdotool xvfb zint
WAYLAND_PACKAGES = sway weston wl-clipboard
RTSP_PACKAGES = gir1.2-gst-rtsp-server-1.0 gstreamer1.0-plugins-good python3-gi
GUEST_PACKAGES = binutils cpio kmod 'libelf1*' xz-utils zint
GNOME_PACKAGES = dbus-daemon mutter python3-gi weston wl-clipboard xdg-desktop-portal-gnome xwayland zint
WINDOWS = x86_64-pc-windows-gnu
NEED = packaging/need-packages $(BUILD_PACKAGES)
PYTHON_TOOLS = $(CARGO_TARGET_DIR)/python-tools
PEERS = $(CARGO_TARGET_DIR)/peers
JS_TOOLS = $(CARGO_TARGET_DIR)/js-tools/node_modules
PYTHON_FOLDERS = benches packaging tests/gnome tests/servers
BUILT = $(CARGO_TARGET_DIR)/$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
QUICK = $(CARGO_TARGET_DIR)/quick/barlens
# Barlens itself is fully optimised, on the dependencies of the tests. One unit lets functions be inlined without LTO.
OPTIMISED = $(foreach setting,opt-level=3 codegen-units=1 incremental=false debug-assertions=false overflow-checks=false, \
	--config profile.dev.package.barlens.$(setting))
FILMING = $(CARGO_TARGET_DIR)/filming
TRAINING = $(CARGO_TARGET_DIR)/training
DIAGNOSIS = $(CARGO) bench --locked --profile dev $(OPTIMISED) --bench diagnosis --
SPINE_LABELS = $(CARGO) bench --locked --profile dev $(OPTIMISED) --bench spine_labels --
CALIBRATION_PHOTOS = 900
TRIAL_PHOTOS ?= 900
TRIAL_PAGES ?= 10000
TRIAL_SEED = $(or $(SEED),100)

.PHONY: quick-program pictures diagnosis-weights wrong-causes plain-labels
.PHONY: help run test lint test-camera score check-inventory calibrate spine-weights wrong-reads speed bench-walks bench-window bench-phone demo deb check-install check-cross program
.PHONY: spine-calibration wrong-entries wrong-isbns speed-printed score-walks check-deb check-gnome windows check-windows app

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 16

run: quick-program ## Start the scanner; pass flags as in ARGS='--source demo'
	@$(NEED) $(WINDOW_PACKAGES)
	$(QUICK) $(ARGS)

test: ## Run the tests
	@$(NEED) $(WINDOW_PACKAGES) $(TEST_PACKAGES) $(WAYLAND_PACKAGES) $(RTSP_PACKAGES)
	$(CARGO) test --locked

lint: $(PYTHON_TOOLS)/bin/mypy $(JS_TOOLS)/.bin/tsc ## Check format, types, lints and docs
	@$(NEED)
	$(PYTHON_TOOLS)/bin/ruff format --no-cache --line-length 110 --check $(PYTHON_FOLDERS)
	$(PYTHON_TOOLS)/bin/ruff check --no-cache --line-length 110 $(PYTHON_FOLDERS)
	$(PYTHON_TOOLS)/bin/mypy --cache-dir /dev/null --strict --ignore-missing-imports $(PYTHON_FOLDERS)
	$(PYTHON_TOOLS)/bin/ruff format --no-cache --check training
	$(PYTHON_TOOLS)/bin/ruff check --no-cache training
	$(PYTHON_TOOLS)/bin/mypy --cache-dir /dev/null --config-file training/mypy.ini training
	$(JS_TOOLS)/.bin/tsc --project assets/phone/jsconfig.json
	NODE_PATH=$(JS_TOOLS) $(JS_TOOLS)/.bin/eslint --max-warnings 0 --config assets/phone/eslint.config.cjs assets/phone
	$(CARGO) fmt --check
	$(CARGO) check --locked
	$(CARGO) check --locked --no-default-features
	$(CARGO) clippy --locked --all-targets -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --no-deps --lib

test-camera: ## Test capture and camera faults with the real USB camera driver, in a QEMU guest
	@$(NEED) $(GUEST_PACKAGES)
	$(CARGO) build --locked --bin barlens --example camera-rig --example webcam
	tests/guest/run $(CARGO_TARGET_DIR)/guest $(CARGO_TARGET_DIR)/debug $(CASES)

score: quick-program $(FILMING)/ready ## Score the corpus against the floors in .ci/
	@$(NEED) ffmpeg python3
	$(FILMING)/bin/python -B .ci/score $(QUICK) $(SHARED) $(FILMING)/films

calibrate: ## Fit the weights of src/barcode/accept on generated pictures
	@$(NEED)
	$(CARGO) bench --locked --bench calibrate

diagnosis-weights: ## Fit the network that says why a code is not read, on generated pictures
	@$(NEED)
	$(DIAGNOSIS) --seed 1 --pictures 1600 --fit assets/networks/diagnosis.bin

wrong-causes: ## Count the right causes on generated pictures that are not read; pass a new SEED=N
	@$(NEED)
	$(DIAGNOSIS) --seed $(TRIAL_SEED)

spine-weights: ## Train the three networks on generated shelves and pages, and write assets/networks/
	training/run $(TRAINING)

spine-calibration: $(TRAINING)/trial-1-$(CALIBRATION_PHOTOS) ## Fit the weights of src/spine/accept on generated shelves
	@$(NEED)
	$(SPINE_LABELS) $< --calibrate

wrong-entries: $(TRAINING)/trial-$(TRIAL_SEED)-$(TRIAL_PHOTOS) ## Look for a wrong entry among generated spine labels; pass a new SEED=N
	@$(NEED)
	$(SPINE_LABELS) $<

wrong-isbns: quick-program $(TRAINING)/pages-$(TRIAL_SEED)-$(TRIAL_PAGES) ## Look for a wrong ISBN on generated pages; pass a new SEED=N
	python3 -B benches/printed.py $(QUICK) $(lastword $^)

speed-printed: quick-program ## Time an optimised build on photos of printed ISBNs, beside Tesseract
	@$(NEED) python3 tesseract-ocr
	python3 -B benches/printed.py --speed $(QUICK) $(SHARED)/corpus

score-walks: quick-program $(FILMING)/ready ## Count unread labels and false alarms in the corpus's shelves, as photos and as films
	@$(NEED) ffmpeg
	$(FILMING)/bin/python -B $(SHARED)/tools/score-walks --bin $(QUICK) --films $(FILMING)/films $(SHARED)/corpus/spines

wrong-reads: ## Look for a wrong value in 100,000 reads of generated pictures; pass a new SEED=N
	@$(NEED)
	$(CARGO) bench --locked --profile dev $(OPTIMISED) --bench wrong_reads -- --seed $(TRIAL_SEED)

plain-labels: ## Count the generated labels, side by side, stacked or on a screen, that a feed reads at once; pass a new SEED=N
	@$(NEED)
	$(CARGO) bench --locked --profile dev $(OPTIMISED) --bench plain_labels -- --seed $(TRIAL_SEED)

speed: $(PEERS)/ready ## Time a release build beside zxing-cpp, ZBar and an earlier release
	@$(NEED) git imagemagick zbar-tools
	$(PEERS)/bin/python -B benches/speed.py $(SHARED)

bench-walks: ## Time a new label in a large inventory, and weigh the pictures of the corpus's shelves
	@$(NEED)
	$(CARGO) bench --locked --profile dev $(OPTIMISED) --bench walks -- $(wildcard $(SHARED)/corpus/spines/*/*.jpg)

bench-window: ## Time the window's frames with a long list, and with four live views in the inspector
	@$(NEED)
	$(CARGO) bench --locked --profile dev $(OPTIMISED) --bench window

bench-phone: ## Measure the phone page's frame rate and delay in Chromium, on fast and slow links
	@$(NEED) chromium
	$(CARGO) bench --locked --profile $(PROFILE) --bench phone

demo: ## Draw assets/demo/ again, after a change to assets/demo.json
	@$(NEED)
	$(CARGO) run --locked --example draw-demo

pictures: quick-program ## Take the screenshots in docs/images/ again
	@$(NEED) $(WINDOW_PACKAGES) imagemagick xdotool xvfb zint
	packaging/take-pictures $(QUICK)

check-inventory: quick-program ## Run the cases of library exports and ordered call numbers
	@$(NEED) python3
	python3 $(SHARED)/tools/check-inventory $(QUICK) $(foreach kind,exports field order,$(SHARED)/inventory/$(kind)/*)

deb: program ## Build a Debian package in target/debian
	@$(NEED) dpkg-dev python3
	packaging/build-deb $(BUILT)/barlens $(CARGO_TARGET_DIR)/debian $(WINDOW_PACKAGES)

check-install: deb ## Install from git, the crate and the .deb into a scratch folder, and run each
	@$(NEED) desktop-file-utils git zint
	packaging/check-install $(PROFILE) $(CARGO_TARGET_DIR)/debian/barlens_*.deb

check-deb: deb ## As root: open the .deb's window in a minimal Debian
	@$(NEED) debootstrap imagemagick weston xvfb zint
	packaging/check-deb $(CARGO_TARGET_DIR)/debian/barlens_*.deb

check-gnome: program ## Type and copy under GNOME's compositor and portal
	@$(NEED) $(GNOME_PACKAGES)
	tests/gnome/run $(BUILT)/barlens

windows: ## Build a zip for Windows in target/windows
	@$(NEED) gcc-mingw-w64-x86-64-win32 python3
	packaging/cross-cargo $(CARGO_TARGET_DIR)/cross $(WINDOWS) build --profile $(PROFILE)
	python3 -B packaging/build_zip.py $(CARGO_TARGET_DIR)/cross/build/$(WINDOWS)/$(notdir $(BUILT))/barlens.exe \
		$(WINDOWS) $(CARGO_TARGET_DIR)/windows

check-windows: windows ## Use the zip's program under Wine
	@$(NEED) $(WINDOW_PACKAGES) imagemagick wine wine64 xdotool xvfb zint
	packaging/check-windows $(CARGO_TARGET_DIR)/windows/barlens-*.zip

app: program ## On macOS: build barlens.app in target/macos
	packaging/build-app $(BUILT)/barlens $(CARGO_TARGET_DIR)/macos

check-cross: ## Type-check for Windows and macOS
	@$(NEED)
	packaging/check-cross $(CARGO_TARGET_DIR)/cross

$(PYTHON_TOOLS)/bin/mypy:
	@$(NEED) python3-venv
	python3 -m venv $(PYTHON_TOOLS)
	$(PYTHON_TOOLS)/bin/pip install --quiet ruff==0.17.8 mypy==2.5.0 numpy==2.4.6

$(PEERS)/ready:
	@$(NEED) python3-venv
	python3 -m venv $(PEERS)
	$(PEERS)/bin/pip install --quiet zxing-cpp==3.2.1 pillow==13.0.0 numpy==2.4.6
	touch $@

$(FILMING)/ready:
	@$(NEED) python3-venv
	python3 -m venv $(FILMING)
	$(FILMING)/bin/pip install --quiet numpy==2.4.6 opencv-python-headless==5.1.0.95
	touch $@

# trial-SEED-PHOTOS
$(TRAINING)/trial-%:
	training/python $(TRAINING) trial.py $(TRAINING)/packages $@.part $(subst -, ,$*)
	mv $@.part $@

# pages-SEED-PAGES
$(TRAINING)/pages-%:
	training/python $(TRAINING) trial_pages.py $(TRAINING)/packages $@.part $(subst -, ,$*)
	mv $@.part $@

$(JS_TOOLS)/.bin/tsc:
	@command -v npm >/dev/null || $(NEED) npm
	npm install --prefix $(JS_TOOLS)/.. --no-audit --no-fund --no-package-lock --ignore-scripts --save-exact \
		eslint@9.39.5 @eslint/js@9.39.5 typescript@5.9.3

program:
	@$(NEED)
	$(CARGO) build --locked --profile $(PROFILE)

# It reads the same as a release, and is quicker to build. With the example named, the dependencies have the same features as in the tests.
quick-program:
	@$(NEED)
	$(CARGO) build --locked --bin barlens --example camera-rig $(OPTIMISED)
	install -D $(CARGO_TARGET_DIR)/debug/barlens $(QUICK)
