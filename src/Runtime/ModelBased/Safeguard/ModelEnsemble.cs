using MalspiGen.ModelBased.Identification;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>
/// The other models that the data allows: draws from the fit's uncertainty, each half of the data, higher orders, and other
/// poles. The last are models of the error. They see what the chosen form cannot, such as a dead time beyond its reach.
/// </summary>
/// <remarks>They share storage, so each is valid only until the next is asked for. The chosen form's draws come first.</remarks>
internal sealed class ModelEnsemble
{
    private static readonly Thresholds Limits = Thresholds.Standard;

    // Each takes the multiple of the standard errors, which only a draw uses.
    private readonly List<Func<double, ArxModel>> members = [];
    private readonly int[] numbers = [.. Enumerable.Range(0, Limits.Draws)];
    private readonly FittedModel fitted;
    private readonly AgentFit[] fits;
    private readonly List<ArxForm[]> forms;
    private readonly Range errorModels;

    /// <param name="fitted">The data.</param>
    /// <param name="isMisspecified">Whether the model failed a test, so that its standard errors are too small.</param>
    /// <param name="hasFallback">Whether a refusal would leave the user with a stable gain.</param>
    public ModelEnsemble(FittedModel fitted, bool isMisspecified, bool hasFallback)
    {
        this.fitted = fitted;
        fits = [.. Enumerable.Range(0, fitted.Network.AgentCount).Select(agent => fitted[agent])];
        forms = [[.. fits.Select(fit => fit.Estimate.Form)]];

        // With no stable gain to fall back on, a refusal is no safer than a gain that trials and an exact form both support.
        bool needsSafetyFactor = hasFallback || fitted.IsLog || fitted.Best.Order > 0 || !Limits.HasAmpleSamples(fitted);
        Inflation = isMisspecified ? Limits.MisspecifiedInflation : needsSafetyFactor ? Limits.Inflation : 1;
        var same = new ModelVariant(fitted);
        AddDraws(same, Limits.Draws, draw => numbers[draw]);
        members.Add(_ => same.Weighted(1, Limits.OtherHalf));
        members.Add(_ => same.Weighted(Limits.OtherHalf, 1));
        foreach (int extra in Limits.ExtraStages)
        {
            Richest = AddIfNew(fit => fit.Richer(extra)) is null ? Richest : members.Count - 1;
        }

        // Integral action leans on the response to slow signals, which the data may leave open beyond the stages that it needs.
        bool isIntegrating = fitted.Network.HasIntegrators;
        int firstErrorModel = members.Count;
        for (int rival = 0; rival < fits.Max(fit => fit.Rivals.Length); rival++)
        {
            if (AddIfNew(fit => ErrorModel(fit, rival, isIntegrating)) is { } variant && isIntegrating)
            {
                int first = members.Count;
                AddDraws(variant, Limits.RivalDraws, draw => Limits.MostDraws + first + draw);
            }
        }

        errorModels = firstErrorModel..members.Count;
        if (isMisspecified)
        {
            members.Add(_ => same.Amplified(Limits.MisspecifiedGainMargin));
            members.Add(_ => same.Amplified(1 / Limits.MisspecifiedGainMargin));
        }
    }

    /// <summary>The member with the most stages of the chosen pole; null if the data allows no more than were chosen.</summary>
    public int? Richest { get; }

    public int Count => members.Count;

    /// <summary>How many times the fit's standard errors the draws use.</summary>
    public double Inflation { get; }

    public ArxModel this[int member] => members[member](Inflation);

    public bool IsErrorModel(int member) => member >= errorModels.Start.Value && member < errorModels.End.Value;

    /// <summary>A member as it is at the fit's own standard errors.</summary>
    public ArxModel Uninflated(int member) => members[member](1);

    /// <summary>
    /// Puts a new draw in place of one that is known to be wrong; false if it is no draw, or too many have been.
    /// </summary>
    public bool TryRedraw(int member)
    {
        int next = numbers.Max() + 1;
        if (member >= numbers.Length || next >= Limits.MostDraws)
        {
            return false;
        }

        numbers[member] = next;
        return true;
    }

    /// <summary>One of an agent's rivals, perhaps with all the stages that it can have, unless the data refutes it.</summary>
    private static ArxForm ErrorModel(AgentFit fit, int rival, bool isDeepened)
    {
        var chosen = fit.Estimate.Form;
        bool isAllowed =
            chosen.Order > 0
            && rival < fit.Rivals.Length
            && fit.Rivals[rival].Form.Drifts == chosen.Drifts
            && fit.Rivals[rival].Deviance < fit.Rivals.Min(other => other.Deviance) + Limits.RefutedForm;
        var form = isAllowed ? fit.Rivals[rival].Form : chosen;
        return isAllowed && isDeepened ? fit.Deepest(form) : form;
    }

    private void AddDraws(ModelVariant variant, int count, Func<int, int> number)
    {
        foreach (int draw in Enumerable.Range(0, count))
        {
            members.Add(inflation => variant.Drawn(number(draw), inflation));
        }
    }

    /// <summary>Adds the best fit in some forms; null if a member has them already.</summary>
    private ModelVariant? AddIfNew(Func<AgentFit, ArxForm> formOf)
    {
        ArxForm[] wanted = [.. fits.Select(formOf)];
        if (forms.Exists(taken => taken.SequenceEqual(wanted)))
        {
            return null;
        }

        forms.Add(wanted);
        var variant = new ModelVariant(fitted, formOf);
        members.Add(_ => variant.Whole());
        return variant;
    }
}
