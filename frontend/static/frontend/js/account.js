/** The id of the account that this page was opened for, or "". */
export const account = document.body.dataset.account ?? "";
