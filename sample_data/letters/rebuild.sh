#!/bin/sh
# Rebuild every shipped library. Needs the python that has hnb-viewer on the path.
exec python "$(dirname "$0")/rebuild.py" "$@"
