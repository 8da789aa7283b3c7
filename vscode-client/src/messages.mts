/** A notification turns `[words](command:...)` into a link, and what we show there may quote the user's files. */
export function asText(message: string): string {
  return message.replaceAll("](", "]\u200b(");
}
