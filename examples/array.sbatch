#!/bin/bash
# One long simulation as a Slurm job array. From the folder that is to hold the results:
#   sbatch array.sbatch                 four shards
#   sbatch --array=0-7 array.sbatch     eight shards
#   sbatch --array=3-5 array.sbatch     later, in the same folder: just the shards that failed
# The first task to start submits the merge, which waits for all of them and writes whole.json.
# Its log, merge-JOB.out, names any shards that are missing.
# A task that is requeued or submitted again goes on from its checkpoint.
#SBATCH --job-name=irsapc
#SBATCH --array=0-3
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
declare -r irsapc=${IRSAPC:-irsapc} frames=${FRAMES:-1e8}

# A job does not inherit these from the one that submits it, and a cluster may have no defaults.
submit_merge() {
  sbatch --job-name=irsapc-merge --time=10 --dependency="afterany:$SLURM_ARRAY_JOB_ID" --output="merge-$SLURM_ARRAY_JOB_ID.out" \
    ${SLURM_JOB_PARTITION:+"--partition=$SLURM_JOB_PARTITION"} ${SLURM_JOB_ACCOUNT:+"--account=$SLURM_JOB_ACCOUNT"} \
    ${SLURM_JOB_QOS:+"--qos=$SLURM_JOB_QOS"} ${SLURM_JOB_RESERVATION:+"--reservation=$SLURM_JOB_RESERVATION"} \
    --wrap "$(printf %q "$irsapc") merge shard-*.json -o whole.json"
}

# Only one task can create the merge's log. Its shard runs whether or not the merge is accepted.
if (set -o noclobber && : >"merge-$SLURM_ARRAY_JOB_ID.out") 2>/dev/null; then
  submit_merge || echo "The merge was not submitted. At the end, run: $irsapc merge shard-*.json -o whole.json" | tee "merge-$SLURM_ARRAY_JOB_ID.out" >&2
fi

exec "$irsapc" simulate --scheme irsa-dpc --load 0.2:0.2:1.6 --frames "$frames" \
  --shard slurm --threads "${SLURM_CPUS_PER_TASK:-1}" \
  --checkpoint "shard-$SLURM_ARRAY_TASK_ID.checkpoint" -o "shard-$SLURM_ARRAY_TASK_ID.json"
