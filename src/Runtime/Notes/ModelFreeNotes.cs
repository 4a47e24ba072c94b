using MalspiGen.Learners;
using MalspiGen.ModelFree;

namespace MalspiGen.Notes;

internal sealed partial class Wording
{
    private static string? OfCritics(Finding finding) =>
        finding switch
        {
            Underdetermined(var critics, var features, var samples) =>
                $"{critics} critic(s) are underdetermined: up to {features} features from {samples} samples. They use the "
                    + "minimum-norm estimate.",
            DependentSamples =>
                "Some critics' samples were linearly dependent, so they use the minimum-norm estimate. More exploration would "
                    + "help.",
            TooFewSamples(var features, var samples, var needed) =>
                $"a critic with {features} features has only {samples} samples, and needs over {needed}. More samples or the "
                    + "identified recipe would help.",
            UnstableOnCritics =>
                "the critics cannot show that the gain is stable, so they give no step. More exploration, more samples or the "
                    + "identified recipe would help.",
            NoisyCritics => "The critics are mostly noise. More exploration, more samples or the identified recipe would help.",
            ShortenedSteps =>
                "Steps were shortened after a gain that measured worse or seemed unstable. More iterations or the identified "
                    + "recipe would help.",
            TruncatedCritics =>
                "The critics have little noise, but Hops leaves agents out of them. More hops or the identified recipe would "
                    + "help.",
            WastefulArchitecture(var architecture) =>
                $"The indirect architecture would help, in place of the {architecture.ToString().ToLowerInvariant()} one.",
            _ => null,
        };
}
