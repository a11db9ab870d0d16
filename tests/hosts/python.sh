# shellcheck shell=bash
# pip builds the wheel from a local git URL, and installs that file in a fresh environment, where the tests run.
# With WITH_SPARK=yes they include those on a local Spark session.
. "$CHECKOUT/tests/hosts/common.sh"
export PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1
package=$CHECKOUT/bindings/python

make_repository repository
python3 -m venv environment
CARGO_TARGET_DIR=$TARGET/python MATURIN_PEP517_ARGS="--profile $PROFILE" \
    environment/bin/pip wheel --quiet --no-cache-dir --wheel-dir wheels "git+file://$PWD/repository#subdirectory=bindings/python"
rm -rf repository
environment/bin/pip install --quiet wheels/duanci-*-abi3-*.whl -r "$package/tests/requirements.txt"

marks='not slow'
if [ "${WITH_SPARK:-no}" = yes ]; then
    command -v java >/dev/null || "$CHECKOUT/scripts/need-packages.sh" default-jre-headless
    environment/bin/pip install --quiet -r "$package/tests/requirements-spark.txt"
    marks=
fi
environment/bin/python -m pytest --quiet -m "$marks" "$package/tests"
