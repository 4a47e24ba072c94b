using System.Numerics.Tensors;
using MalspiGen.Extending;

namespace MalspiGen.ModelFree.Paper;

/// <summary>MALSPI, Algorithm 1 of Syed and Bai (L4DC 2025). It uses only what any outside learner can.</summary>
/// <remarks>
/// <code>
/// 1. Roll out T samples under the initial gain, with exploration noise.
/// 2. Evaluate:  Q_j = smat((Φᵀ(Φ − Ψ + F))⁻¹ Φᵀc_j)              LSTDQ, for each critic j
/// 3. Project:   Q_j ← psd_proj(Q_j, ζ)
/// 4. Improve:   K_i ← K_i − α Σ_j 2 E[J_i Q_j [x; K x] x_Oᵀ]      over the critics j that agent i uses
/// </code>
/// </remarks>
internal sealed class PaperLearner(LearnerContext context) : Learner
{
    private readonly LearningSettings settings = context.Settings;
    private readonly GainBlocks initial = new(context.Settings.InitialGain!);
    private readonly Extending.Critics critics = context.CreateCritics(context.Settings.Architecture);

    public override void PlanRollout(GainBlocks gain) => initial.CopyTo(gain);

    public override void Improve(GainBlocks gain, Samples samples)
    {
        critics.Evaluate(gain, samples);
        var gradient = critics.Gradient(settings.Floor);
        for (int agent = 0; agent < context.Network.AgentCount; agent++)
        {
            // A normalized step first divides the gradient by its length.
            double length = settings.Step == StepRule.Fixed ? 1 : TensorPrimitives.Norm(gradient[agent]);
            if (length != 0)
            {
                TensorPrimitives.MultiplyAdd(gradient[agent], -settings.Rate!.Value / length, gain[agent], gain[agent]);
            }
        }
    }
}
