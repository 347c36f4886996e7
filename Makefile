# Each target makes its own virtual environment, and installs again when the source changes.
PYTHON ?= python3
SOURCE := pyproject.toml setup.py $(shell find nearalign scoring_presets -type f \
	\( -name '*.py' -o -name '*.pyx' -o -name '*.pxd' -o -name '*.h' -o -name '*.yaml' -o -path '*/page/*' \) ! -name '*.pyc')
BIOME := npx --yes @biomejs/biome@2.2.4
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all

.PHONY: demo test quick lint bench sanitize wheel clean
.SECONDARY:

demo: .venv-demo/installed
	.venv-demo/bin/nearalign run data/chicken_beta.fa data/chicken_alpha.fa --pct 0..5

# The tests of the language model are skipped, unless you add: EXTRAS='[test,lint,plm]'
test: .venv-test/installed
	.venv-test/bin/pytest -q -rs -n auto --dist worksteal

# For use while editing. The kernels are built in place, and only those that changed are compiled again.
quick: export NEARALIGN_BUILD := .venv-quick/build
quick: .venv-quick/editable
	.venv-quick/bin/python setup.py --quiet build_ext --inplace
	.venv-quick/bin/pytest -q -n auto --dist worksteal --quick

lint: .venv-test/installed
	.venv-test/bin/ruff check
	.venv-test/bin/ruff format --check
	PATH="$(CURDIR)/.venv-test/bin:$$PATH" cython-lint $(filter %.pyx %.pxd,$(SOURCE))
	.venv-test/bin/mypy
	.venv-test/bin/lint-imports --no-cache --no-logo
	$(BIOME) lint --error-on-warnings nearalign/output/page
	$(BIOME) format --indent-style=space --line-width=120 nearalign/output/page/*.js

# SEQUENCES is a folder of real sequences. Without it they are simulated.
bench: .venv-bench/installed
	.venv-bench/bin/python benchmarks/speed.py $(SEQUENCES)

# For GCC on Linux. Python itself is not instrumented, so the runtimes are preloaded, and its own leaks are ignored.
# The tests run in one process, since the sanitizer's allocator can deadlock if a process with threads forks.
sanitize: .venv-sanitize/installed
	LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" PYTHONMALLOC=malloc \
		ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 .venv-sanitize/bin/pytest -q

# auditwheel gives it the oldest manylinux tag that this machine's C library allows.
wheel:
	$(PYTHON) -m venv .venv-wheel
	.venv-wheel/bin/python -m pip install --quiet --disable-pip-version-check build auditwheel patchelf
	rm -rf build dist
	.venv-wheel/bin/python -m build --outdir build/plain
	PATH="$(CURDIR)/.venv-wheel/bin:$$PATH" auditwheel repair --strip --wheel-dir dist build/plain/*.whl
	mv build/plain/*.tar.gz dist
	rm -rf build

clean:
	rm -rf .venv-* build dist *.egg-info
	find nearalign -name '*.so' -delete

.venv-quick/editable: pyproject.toml
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --upgrade setuptools Cython
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --no-build-isolation --editable ".[test]"
	touch $@

.venv-test/installed: EXTRAS := [test,lint]
.venv-bench/installed: EXTRAS := [bench]
.venv-sanitize/installed: EXTRAS := [test]
.venv-sanitize/installed: FLAGS := CC=gcc CFLAGS="-g -fno-wrapv $(SANITIZERS)" LDFLAGS="$(SANITIZERS)"

# build/ is removed before and after, since setuptools would reuse kernels that were compiled with other flags.
# pip would take a minute to make bytecode on one core, mostly for parts of PyTorch that are never imported.
.venv-%/installed: $(SOURCE)
	$(PYTHON) -m venv $(@D)
	rm -rf build
	$(FLAGS) $(@D)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile ".$(EXTRAS)" $(PINS); \
		status=$$?; rm -rf build; exit $$status
	-$(@D)/bin/python -m compileall -qq -j 0 -x '/(torch|transformers|sympy|networkx|tests)/' $(@D)/lib
	touch $@
