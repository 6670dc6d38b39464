export function durationText(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  if (seconds < 120) return `${Math.round(seconds)} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  if (seconds < 172_800) return `${(seconds / 3600).toFixed(1)} h`;
  const days = seconds / 86_400;
  if (days < 730) return `${days.toFixed(1)} days`;
  const years = days / 365.25;
  return `${years < 10_000 ? Math.round(years) : years.toExponential(0)} years`;
}
