// greets someone by name
let name = if args.is_empty() { "world" } else { args[0] };
`Hello, ${name}!`
