#!/usr/bin/env bash
#SBATCH --job-name=malspi-shard
#SBATCH --cpus-per-task=1
#SBATCH --mem=6G
#SBATCH --requeue
#SBATCH --open-mode=append
# Every job that cluster/submit starts runs this script, so that a partition, an account or a module set here holds for all.
#
#   shard.sbatch SHARDS OUT BINARY run SCENARIO [OPTION...]   one task of the array
#   shard.sbatch merge OUT BINARY                             joins the shards
#
# The memory is 1.5 times the default --memory-limit, which holds only to that factor.
set -euo pipefail
shards=$1 out=$2
shift 2
if [[ $shards == merge ]]; then
  exec "$1" merge "$out"
fi

if [[ ! " $* " =~ \ --threads[\ =:] ]]; then
  set -- "$@" --threads "${SLURM_CPUS_PER_TASK:-1}"
fi

# With --resume, a task that was requeued or timed out goes on from its last finished run.
exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$out" --resume
