#!/usr/bin/env bash
#SBATCH --job-name=amoebot-merge
#SBATCH --output=merge.log
#SBATCH --open-mode=truncate
#
# Joins the shards in the working folder: merge.sbatch PROGRAM sweep|check [FLAGS...]
# If one is missing or unfinished, it fails with exit code 2 and names it.
set -euo pipefail

program=$1 command=$2
shift 2
if [[ $command == sweep ]]; then
    exec "$program" merge shard-*.csv --csv runs.csv --plot runs.svg "$@"
fi
exec "$program" merge shard-*.json "$@"
