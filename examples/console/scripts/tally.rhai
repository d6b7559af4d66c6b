// adds a whole number to a running total
// The notes belong to the console, so the total survives a change to this file.
let total = parse_int(read_note("total") ?? "0");
total += if args.is_empty() { 1 } else { parse_int(args[0]) };
write_note("total", total);
total
