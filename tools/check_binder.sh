#!/usr/bin/env bash
# What can be checked of binder/ without Docker: repo2docker accepts it, its pins install in a
# clean environment, and the notebooks give their stored outputs there. It takes the last commit.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet "$(dirname "$0")/.." "$work/solnb"
cd "$work/solnb"

"${PYTHON:-python3.12}" -m venv "$work/checker"
"$work/checker/bin/pip" install --quiet --no-compile jupyter-repo2docker
"$work/checker/bin/jupyter-repo2docker" --no-build --user-id 1000 --user-name jovyan . >"$work/Dockerfile"
grep -q binder/requirements.txt "$work/Dockerfile"

"${PYTHON:-python3.12}" -m venv "$work/binder"
export PATH="$work/binder/bin:$PATH" JUPYTERLAB_WORKSPACES_DIR="$work/workspaces"
pip install --quiet --no-compile --requirement binder/requirements.txt
binder/postBuild
pip check
pip install --quiet --no-compile --constraint binder/requirements.txt pytest nbval hypothesis
rm -r solnb data # so that only the installed package can be imported
pytest notebooks
