#!/bin/bash
# One long simulation as a Slurm job array. From the folder that is to hold the results:
#   sbatch array.sbatch
# The first task submits the merge, which waits for all of them and writes whole.json.
# A task that is killed and requeued goes on from its checkpoint.
#SBATCH --job-name=irsapc
#SBATCH --array=0-3
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
declare -r irsapc=${IRSAPC:-irsapc} frames=${FRAMES:-1e8}

if [[ $SLURM_ARRAY_TASK_ID == "$SLURM_ARRAY_TASK_MIN" && ! -e merge-$SLURM_ARRAY_JOB_ID.id ]]; then
  sbatch --parsable --job-name=irsapc-merge --dependency="afterany:$SLURM_ARRAY_JOB_ID" \
    --wrap "$(printf %q "$irsapc") merge shard-*.json -o whole.json" >"merge-$SLURM_ARRAY_JOB_ID.id"
fi

exec "$irsapc" simulate --scheme irsa-dpc --load 0.2:0.2:1.6 --frames "$frames" \
  --shard slurm --threads "${SLURM_CPUS_PER_TASK:-1}" \
  --checkpoint "shard-$SLURM_ARRAY_TASK_ID.checkpoint" -o "shard-$SLURM_ARRAY_TASK_ID.json"
