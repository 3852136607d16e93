# A thin front for the presets in CMakePresets.json.

JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
export CMAKE_BUILD_PARALLEL_LEVEL = $(JOBS)
export CTEST_PARALLEL_LEVEL = $(JOBS)

.PHONY: build demo test test-python test-r test-install sanitize lint format bench clean

build:
	@tools/install-packages build
	cmake --preset release
	cmake --build --preset release

demo: build
	build/bin/fission regress examples/diabetes.csv --response progression --seed 1

test:
	@tools/install-packages build test
	@tools/python-env
	cmake --preset tests
	cmake --build --preset tests
	ctest --preset tests

test-python:
	@tools/install-packages build test
	@tools/python-env
	cmake --preset tests
	cmake --build --preset python
	PYTHONPATH=$(CURDIR)/python build/python/bin/python -X pycache_prefix=build/pycache \
	  -m pytest -q -p no:cacheprovider python/tests

test-r:
	@tools/install-packages build test r
	@tools/python-env
	cmake --preset tests
	cmake --build --preset r
	tools/check-r

test-install:
	@tools/install-packages build test r
	tools/check-install

sanitize:
	@tools/install-packages build test
	cmake --preset sanitize
	cmake --build --preset sanitize
	ctest --preset sanitize

lint:
	@tools/install-packages build test lint
	@tools/python-env
	cmake --preset tests
	tools/lint

format:
	@tools/install-packages lint
	tools/lint --fix

bench:
	@tools/install-packages build test
	@tools/python-env
	cmake --preset tests
	cmake --build --preset bench
	Rscript bench/lasso.R
	Rscript bench/sandwich.R
	Rscript bench/trend.R
	Rscript bench/adapt.R
	Rscript bench/studies.R
	python3 bench/scale.py
	build/python/bin/python bench/thin.py

clean:
	rm -rf build build-sanitize
