#!/usr/bin/env bash
#SBATCH --job-name=malspi-shard
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --open-mode=append
# One task of the array that cluster/submit starts: shard.sbatch SHARDS OUT BINARY run SCENARIO [OPTION...]
set -euo pipefail
shards=$1 out=$2
shift 2

# With --resume, a task that was requeued or timed out goes on from its last finished run.
exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$out" --threads "${SLURM_CPUS_PER_TASK:-1}" --resume
