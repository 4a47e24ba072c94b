namespace MalspiGen.Experiments.Exports;

/// <summary>A file that is both C99 and C++11, and includes nothing and allocates nothing.</summary>
internal sealed class CExport(ExportedController controller, string name)
{
    private readonly SourceText source = new();

    private string Control => $"void {name}_control(const double *x, double *u)";

    private string DeclarationsOnly => $"{name.ToUpperInvariant()}_DECLARATIONS_ONLY";

    public string Write()
    {
        var named = controller.HasNamedApi ? new CNamedApi(controller, name, source) : null;
        bool isStateless = !controller.Network.HasMemory;
        source.Add("/*");
        source.Add(controller.Header().Select(line => " * " + line));
        source.Add(
            " * For outputs equal to MalspiGen's to the last bit, compile without fused multiply-adds (-ffp-contract=off)."
        );
        named?.Explain();
        source.Add($" * This file compiles as C or C++. To use it as a header, define {DeclarationsOnly} before including it.");
        source.Add(" */", "");
        source.Add("#ifdef __cplusplus", "extern \"C\" {", "#endif", "");
        source.Add($"enum {{ {name}_states = {controller.States.Length}, {name}_inputs = {controller.Inputs.Length} }};");
        if (isStateless)
        {
            source.Add("");
            source.Add(controller.Controlled.Select(agent => Function(agent) + ";"));
            source.Add(Control + ";");
        }

        named?.Declare();
        source.Add("", $"#ifndef {DeclarationsOnly}");
        named?.Define();
        if (isStateless)
        {
            DefineStateless();
        }

        source.Add("", "#endif", "", "#ifdef __cplusplus", "}", "#endif");
        return source.ToString();
    }

    private string Function(int agent) => $"void {name}_agent{agent}(const double *observed, double *inputs)";

    private void DefineStateless()
    {
        if (controller.HasNamedApi)
        {
            source.Add("", CLaw.Stateless(name));
        }

        foreach (int agent in controller.Controlled)
        {
            source.Open("", $"/* {controller.Signature(agent)} */", Function(agent), "{");
            source.Add(controller.HasNamedApi ? ApplyLaw(agent) : controller.Products(agent));
            source.Close();
        }

        source.Open("", "/* Computes every agent's inputs from the network's state. */", Control, "{");
        source.Add(controller.Controlled.SelectMany(Call).DefaultIfEmpty("(void)x, (void)u;"));
        source.Close();
    }

    private string[] ApplyLaw(int agent) =>
        [
            $"const double target[] = {{ {controller.Targets(agent)} }};",
            $"{name}_law_apply(&{name}_agent{agent}_law, target, observed, inputs);",
        ];

    private string[] Call(int agent) =>
        [
            "{",
            $"    const double observed[] = {{ {controller.Gathered(agent)} }};",
            $"    {name}_agent{agent}(observed, u + {controller[agent].FirstInput});",
            "}",
        ];
}
