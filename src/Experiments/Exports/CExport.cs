using MalspiGen.Experiments.Results;

namespace MalspiGen.Experiments.Exports;

/// <summary>A C99 file that includes nothing and allocates nothing.</summary>
internal static class CExport
{
    public static string Write(StoredController controller, string name)
    {
        var text = new ControllerText(controller);
        string control = $"void {name}_control(const double *x, double *u)";
        string[] lines =
        [
            "/*",
            .. text.Header.Select(line => " * " + line),
            " * For outputs equal to MalspiGen's to the last bit, compile without fused multiply-adds (-ffp-contract=off).",
            " */",
            "",
            $"enum {{ {name}_states = {text.States}, {name}_inputs = {text.Inputs} }};",
            "",
            .. text.Controlled.Select(agent => Function(agent) + ";"),
            control + ";",
            .. text.Controlled.SelectMany(agent =>
                (string[])
                    [
                        "",
                        $"/* {text.Signature(agent)} */",
                        Function(agent),
                        "{",
                        .. text.Statements(agent).Select(line => "    " + line),
                        "}",
                    ]
            ),
            "",
            "/* Computes every agent's inputs from the network's state. */",
            control,
            "{",
            .. text
                .Controlled.Select(agent =>
                    $"    {name}_agent{agent}((const double[]){{ {text.Gathered(agent)} }}, u + {text.InputOffset(agent)});"
                )
                .DefaultIfEmpty("    (void)x, (void)u;"),
            "}",
            "",
        ];
        return string.Join('\n', lines);

        string Function(int agent) => $"void {name}_agent{agent}(const double *observed, double *inputs)";
    }
}
