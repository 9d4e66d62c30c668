#!/usr/bin/env bash
#SBATCH --job-name=amoebot-shard
#SBATCH --output=shard-%a.log
#SBATCH --cpus-per-task=1
#
# One task of the array that `submit` makes: shard.sbatch PROGRAM SHARDS sweep|check [FLAGS...]
set -euo pipefail

program=$1 shards=$2 command=$3
shift 3
index=$SLURM_ARRAY_TASK_ID
# After a time limit or a requeue, what is done stays done.
flags=("$@" --shard "$index/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}" --resume)

status=0
if [[ $command == sweep ]]; then
    "$program" sweep "${flags[@]}" --csv "shard-$index.csv" || status=$?
else
    "$program" check "${flags[@]}" --record "counterexample-$index.jsonl" --json \
        >"shard-$index.json" || status=$?
fi
# Exit code 1 is a finding, which the merge reports. A failed task is one to run again.
exit $((status == 1 ? 0 : status))
